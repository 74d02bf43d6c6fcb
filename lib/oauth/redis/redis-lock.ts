import { sleep } from '../../cancellation/timer.js';
import { randomId } from '../random-id.js';
import type { RedisCommands } from './redis-commands.js';

/** Takes the lock or renews it, so it does no harm when ioredis sends it twice. */
const hold = `
  local holder = redis.call('GET', KEYS[1])
  if holder and holder ~= ARGV[1] then return 0 end
  redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
  return 1`;

const free = `
  if redis.call('GET', KEYS[1]) ~= ARGV[1] then return 0 end
  return redis.call('DEL', KEYS[1])`;

/** How often a waiter asks for the lock, in ms. */
const pollInterval = 50;

/**
 * Waits for a lock that lapses `lease` ms after its holder's last sign of life, and gives the
 * function that frees it. redis-semaphore does not fit: a renewal that fails while Redis is down
 * is an unhandled rejection there, which ends the process.
 */
export async function acquireLock(
  commands: RedisCommands,
  key: string,
  lease: number,
  signal: AbortSignal,
): Promise<() => void> {
  const holder = randomId();
  const tryToHold = () => commands.test(hold, key, holder, lease);
  const release = () => void commands.test(free, key, holder).catch(() => undefined);

  signal.throwIfAborted();
  try {
    while (!(await tryToHold())) await sleep(pollInterval, signal);
  } catch (error) {
    // A command that timed out may still be queued, and take the lock when Redis is back.
    release();
    throw error;
  }
  const renewal = setInterval(() => void tryToHold().catch(() => undefined), lease / 3).unref();
  return () => {
    clearInterval(renewal);
    release();
  };
}
