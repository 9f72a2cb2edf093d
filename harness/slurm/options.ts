/** A study's `slurm` key. Only the build loads this file; others import its type. */
import { type Static, Type } from "@sinclair/typebox";

const word = (description: string) => Type.Optional(Type.String({ minLength: 1, description }));
const whole = (minimum: number, maximum: number, description: string) =>
  Type.Optional(Type.Integer({ minimum, maximum, description }));
/** A whole number in sbatch's default unit, or text in one of its forms. */
const amount = (pattern: string, examples: string[], description: string) =>
  Type.Optional(
    Type.Unsafe<string | number>({
      type: ["string", "integer"],
      minimum: 0,
      pattern,
      examples,
      description,
    }),
  );

export const SlurmSchema = Type.Object(
  {
    partition: word("The partition, or several with commas between them."),
    account: word("The account to charge."),
    qos: word("The quality of service."),
    time: amount(
      "^((\\d+-)?\\d+(:\\d+){0,2}|UNLIMITED|INFINITE)$",
      ["30", "2:00:00", "1-12"],
      "Each task's time limit: minutes, H:M:S or DAYS-H.",
    ),
    memory: amount(
      "^\\d+([KMGTkmgt][Bb]?)?$",
      ["2G", "1500M"],
      "Each task's memory: MiB, or a whole number with K, M, G or T.",
    ),
    throttle: whole(1, 1_000_000, "The most tasks to run at once."),
    cellsPerTask: whole(1, 10_000, "The most cells in one task; by default 24."),
    cpusPerTask: whole(1, 1024, "Cells that a task runs at once; by default 1."),
    retries: whole(0, 100, "How often a lost cell is submitted again; by default 2."),
    fileDelaySeconds: whole(
      0,
      3600,
      "How long a file may take to show on another node; by default 60.",
    ),
    node: word("The command that starts Node.js on the compute nodes; by default this one's path."),
    sbatchArgs: Type.Optional(
      Type.Array(Type.String({ minLength: 1 }), {
        description: "More options for sbatch, such as --constraint=avx2.",
      }),
    ),
  },
  { additionalProperties: false, description: "How --executor slurm submits the study." },
);

export type SlurmOptions = Static<typeof SlurmSchema>;
