/** Exit statuses. `run` passes the program's own through, so its own are ones that programs avoid. */
export const STATUS = {
  ok: 0,
  cellFailed: 1,
  differs: 1,
  badInput: 2,
  runRaced: 123,
  runBudgetSpent: 124,
  runBadInput: 125,
  runTrapped: 139,
} as const;
