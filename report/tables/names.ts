/** A table's id has no hyphen, since one parts it from the suite's name in the names of its files. */
export const TABLE_ID = "^[A-Za-z0-9]{1,40}$";
