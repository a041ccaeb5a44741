/** The link to Redis. No message holds the URL as it was given, or an error of the client's whole: both hold the password. */
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis, RedisOptions } from 'ioredis';
import { refuseOption } from '../../case/library/options.js';
import { inputError, type Notify, ShockmeshError } from '../../errors.js';
import { singleLine } from '../../formats/text.js';
import { cancelled, PASSWORD_VARIABLE } from '../sweep/lane.js';

/** Milliseconds: for the first answer, between tries to connect again, and for a goodbye. */
const WAIT = { first: 4000, retry: 500, last: 1000 };

interface Libraries {
  readonly bullmq: typeof import('bullmq');
  readonly ioredis: typeof import('ioredis');
}

function loadLibraries(): Libraries {
  const load = createRequire(import.meta.url);
  try {
    return { bullmq: load('bullmq'), ioredis: load('ioredis') };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    throw inputError('queue-unavailable', 'queue', 'it needs two optional packages', 'Run npm install bullmq ioredis');
  }
}

function addressOf(text: string): { name: string; options: RedisOptions } {
  try {
    const { protocol, hostname, port, pathname, username, password, search, hash } = new URL(text);
    const db = /^\/?(\d*)$/.exec(pathname)?.[1];
    if (/^rediss?:$/.test(protocol) && hostname && db !== undefined && !search && !hash) {
      const host = hostname.replace(/^\[|\]$/g, '');
      const options = {
        host,
        port: Number(port || 6379),
        db: Number(db),
        username: decodeURIComponent(username) || undefined,
        password: decodeURIComponent(password) || process.env[PASSWORD_VARIABLE] || undefined,
        ...(protocol === 'rediss:' && { tls: /[a-z]/i.test(host) && !host.includes(':') ? { servername: host } : {} }),
      };
      return { name: `${protocol}//${hostname}:${options.port}${db && `/${db}`}`, options };
    }
  } catch {
    // It is refused below, without being quoted.
  }
  const remedy =
    'Give redis://[user:password@]host[:port][/database], with any odd character in the password percent-encoded';
  return refuseOption('queue', 'this is not the URL of a Redis server', remedy);
}

const CAUSES: readonly [sign: RegExp, cause: string, remedy: string][] = [
  [/ECONNREFUSED/, 'nothing listens there', 'Start Redis, or check the host and port'],
  [/ENOTFOUND|EAI_AGAIN/, 'no such host is known', 'Check its name'],
  [/NOAUTH/, 'it needs a password', `Give one in the URL, or in ${PASSWORD_VARIABLE}`],
  [/WRONGPASS|invalid password/, 'it refuses the user name or password', 'Check them'],
  [/^OOM/, 'it is out of memory', 'Raise its maxmemory'],
];

export class Connection {
  readonly redis: Redis;
  readonly bullmq: Libraries['bullmq'];
  /** The address, without the user or the password. */
  readonly name: string;
  private readonly password?: string;
  private readonly users: (() => Promise<unknown>)[] = [];
  private phase: 'opening' | 'up' | 'down' | 'closed' = 'opening';

  private constructor(
    url: string,
    readonly signal?: AbortSignal,
  ) {
    const { name, options } = addressOf(url);
    const { bullmq, ioredis } = loadLibraries();
    this.name = name;
    this.password = options.password;
    this.bullmq = bullmq;
    this.redis = new ioredis.Redis({
      ...options,
      protocol: 2,
      lazyConnect: true,
      keepAlive: 30_000,
      disconnectTimeout: 100,
      // Commands wait while the server is away, and are sent when it is back.
      maxRetriesPerRequest: null,
      retryStrategy: () => (this.phase === 'opening' || this.phase === 'closed' ? null : WAIT.retry),
    });
  }

  /** Rejects within seconds unless a Redis server answers. After that, a lost connection is tried again and again. */
  static async open(url: string, notify: Notify, signal?: AbortSignal): Promise<Connection> {
    const connection = new Connection(url, signal);
    const { redis, name } = connection;
    const refusal = new Promise((_, reject) => redis.on('error', reject));
    try {
      await connection.within(WAIT.first, Promise.race([refusal, redis.connect().then(() => redis.ping())]));
    } catch (error) {
      await connection.close();
      throw error;
    }
    connection.phase = 'up';
    const turn = (from: 'up' | 'down', to: 'up' | 'down', text: string) => () => {
      if (connection.phase !== from) return;
      connection.phase = to;
      notify(`${name} ${text}`);
    };
    redis.on('close', turn('up', 'down', 'is gone; waiting for it to come back'));
    redis.on('ready', turn('down', 'up', 'is back'));
    return connection;
  }

  /** What the server or the client said, fit to print. */
  describe(error: unknown): string {
    const { message, code } = Object(error);
    const text = singleLine(String(message || code || error));
    return (this.password ? text.replaceAll(this.password, '***') : text).slice(0, 200);
  }

  /** Waits for some work with Redis. It rejects with an error for the user: on a failure, a request to stop, or silence. */
  async within<T>(milliseconds: number, work: Promise<T>): Promise<T> {
    const { signal, name } = this;
    let timer: NodeJS.Timeout | undefined;
    let stop = (): void => {};
    try {
      return await new Promise<T>((resolve, reject) => {
        const cause = `Redis cannot be reached, as it has not answered in ${milliseconds / 1000} s`;
        const silence = inputError('queue-unavailable', name, cause, 'Check the host, the port and any firewall');
        timer = setTimeout(reject, milliseconds, silence);
        stop = () => reject(cancelled());
        signal?.addEventListener('abort', stop);
        work.then(resolve, reject);
        if (signal?.aborted) stop();
      });
    } catch (error) {
      if (error instanceof ShockmeshError) throw error;
      const text = this.describe(error);
      const [, cause, remedy] =
        CAUSES.find(([sign]) => sign.test(`${Object(error).message} ${Object(error).code}`)) ?? [];
      const state = /^OOM/.test(text) ? 'cannot be used' : 'cannot be reached';
      throw inputError(
        'queue-unavailable',
        name,
        `Redis ${state}, as ${cause ?? `it gave "${text}"`}`,
        remedy ?? 'Check the server, and that this is its address',
      );
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', stop);
    }
  }

  /** Has a queue or a worker closed along with the connection. */
  onClose(close: () => Promise<unknown>): void {
    this.users.push(close);
  }

  async close(): Promise<void> {
    this.phase = 'closed';
    const goodbyes = Promise.allSettled(this.users.map((close) => close()));
    const patience = new AbortController();
    await Promise.race([goodbyes, sleep(WAIT.last, undefined, patience)]);
    patience.abort();
    this.redis.disconnect();
  }
}
