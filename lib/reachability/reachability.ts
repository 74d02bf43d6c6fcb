/** What a `NetworkService` needs of a `ReachabilityService`. */
export interface Reachability {
  /** `false` only when the network is known to be down. */
  readonly isReachable: boolean;
  /**
   * Resolves once the network is up, or rejects with the signal's reason. With `recheck`, the
   * current status is not trusted.
   */
  whenReachable(
    signal?: AbortSignal,
    options?: { readonly recheck?: boolean | undefined },
  ): Promise<void>;
}
