/** A Slurm cluster of one node, in a scratch folder and on loopback ports of its own. */
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { hostname, tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { vi } from "vitest";

export const MAX_ARRAY_SIZE = 3;

export function until<T>(condition: () => T | Promise<T>) {
  return vi.waitUntil(condition, { timeout: 90_000, interval: 200 });
}

export class Cluster {
  private readonly folder = mkdtempSync(join(tmpdir(), "epicbench-slurm-"));
  private readonly daemons = [];
  /** With nothing of the user's own Slurm settings, so that no command can reach another cluster. */
  readonly env = {
    ...Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !/^S(LURM|BATCH|QUEUE|CANCEL)_/.test(name)),
    ),
    PATH: `${process.env.PATH}:/usr/sbin`,
    SLURM_CONF: join(this.folder, "slurm.conf"),
  };

  async start(): Promise<void> {
    // The daemons listen where the host's name leads, and with auth/none they obey anyone.
    const addresses = await lookup(hostname(), { all: true, family: 4 });
    if (!addresses.every(({ address }) => address.startsWith("127."))) {
      throw new Error(`the Slurm tests need ${hostname()} to resolve to a loopback address`);
    }
    for (const name of ["state", "spool"]) mkdirSync(join(this.folder, name));
    writeFileSync(this.env.SLURM_CONF, this.configuration(addresses[0].address, await freePorts()));
    for (const [daemon, ...words] of [["slurmctld"], ["slurmd", "-N", "node"]]) {
      await this.run(daemon, "-V");
      const options = { env: this.env, extendEnv: false, stdio: "ignore", reject: false } as const;
      this.daemons.push(execa(daemon, ["-D", ...words], options));
    }
    const isIdle = async () => (await this.run("sinfo", "-h", "-o%T").catch(String)) === "idle";
    await until(isIdle).catch(() => {
      throw new Error(`Slurm did not start:\n${this.logs()}`);
    });
  }

  async stop(): Promise<void> {
    try {
      if (this.daemons.length > 0) await this.clear();
    } finally {
      for (const daemon of this.daemons) daemon.kill();
      await Promise.all(this.daemons);
      rmSync(this.folder, { recursive: true, force: true });
    }
  }

  async run(command: string, ...words: string[]): Promise<string> {
    return (await execa(command, words, { env: this.env, extendEnv: false })).stdout;
  }

  /** The tasks in the queue, and with `all` those that have ended too. */
  async tasks(states?: string) {
    const filter = states ? [`--states=${states}`] : [];
    const text = await this.run("squeue", "-h", "-r", "-o%F|%K|%T|%P|%l|%m|%k", ...filter);
    const fields = ["job", "index", "state", "partition", "time", "memory", "comment"];
    return text
      .split("\n")
      .filter(Boolean)
      .map((line) => Object.fromEntries(line.split("|").map((value, nth) => [fields[nth], value])));
  }

  async clear(): Promise<void> {
    await this.run("scancel", `--user=${userInfo().uid}`);
    await until(async () => (await this.tasks()).length === 0);
  }

  private logs(): string {
    const files = ["slurmctld.log", "slurmd.log"].map((name) => join(this.folder, name));
    return files.map((file) => (existsSync(file) ? readFileSync(file, "utf8") : "")).join("");
  }

  private configuration(address: string, [controllerPort, nodePort]: number[]): string {
    const { username } = userInfo();
    const host = hostname().split(".")[0];
    return `ClusterName=epicbench
SlurmctldHost=${host}(${address})
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=${username}
SlurmdUser=${username}
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
StateSaveLocation=${this.folder}/state
SlurmdSpoolDir=${this.folder}/spool
SlurmctldPidFile=${this.folder}/slurmctld.pid
SlurmdPidFile=${this.folder}/slurmd.pid
SlurmctldLogFile=${this.folder}/slurmctld.log
SlurmdLogFile=${this.folder}/slurmd.log
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MaxArraySize=${MAX_ARRAY_SIZE}
MinJobAge=3600
ReturnToService=2
NodeName=node NodeHostname=${host} NodeAddr=${address} CPUs=4 RealMemory=8000
PartitionName=main Nodes=node Default=YES
PartitionName=short Nodes=node MaxTime=10
`;
  }
}

async function freePorts(): Promise<number[]> {
  const servers = [createServer(), createServer()].map((server) => server.listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}
