import { Queue } from "./queue.js";

/** Keeps one request in flight in each of a key's lanes. */
export class Lanes {
  readonly #queues = new Map<number, Queue>();

  constructor(private readonly count: number) {}

  /** Runs `task` when it has the lane to itself. The lane is the least busy one by default. */
  run<T>(task: (lane: number) => Promise<T>, lane = this.#leastBusy()): Promise<T> {
    const queue = this.#queues.get(lane) ?? new Queue();
    this.#queues.set(lane, queue);
    return queue.run(() => task(lane));
  }

  /** The lowest such lane, since a lane takes storage once it is used. */
  #leastBusy(): number {
    const loads = Array.from(
      { length: this.count },
      (_, lane) => this.#queues.get(lane)?.length ?? 0,
    );
    return loads.indexOf(Math.min(...loads));
  }
}
