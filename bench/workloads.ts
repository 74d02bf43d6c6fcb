export interface Workload {
  readonly id: 'small' | 'large';
  readonly posts?: boolean;
  readonly inFlight: number;
  /** Whether `inFlight` calls start at once, and the next ones only when all have ended. */
  readonly inBursts?: boolean;
  /** Calls before the measured ones, for the compiler and the connections. */
  readonly warmUp: number;
  readonly calls: number;
}

export const workloads: Record<string, Workload> = {
  'GET 1 kB, 32 in flight': { id: 'small', inFlight: 32, warmUp: 5000, calls: 10_000 },
  'GET 1 kB, one at a time': { id: 'small', inFlight: 1, warmUp: 3000, calls: 3000 },
  'POST 1 kB, 32 in flight': { id: 'small', posts: true, inFlight: 32, warmUp: 4000, calls: 5000 },
  'GET 1 MB, 4 in flight': { id: 'large', inFlight: 4, warmUp: 30, calls: 120 },
};
