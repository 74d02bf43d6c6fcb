/** What a platform can tell about its network. */
export interface Connectivity {
  /** Whether the platform sees a network. */
  isOnline(): boolean;
  /** Calls `listener` on each change, until the returned function is called. */
  watch(listener: () => void): () => void;
  /** The status that `url` answers with, past any cache. A redirect is not followed. */
  statusOf(url: URL, signal: AbortSignal): Promise<number>;
}
