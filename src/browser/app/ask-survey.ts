import { errorOf } from '../../case/library/protocol.js';
import { ShockmeshError } from '../../errors.js';
import { hdf5UrlFor } from '../hdf5.js';
import { scriptUrl } from '../script-url.js';
import type { Survey } from './survey.js';
import type { Source, SurveyReply, SurveyRequest } from './survey-worker.js';

let workerUrl: string | undefined;

const notLoaded = (): ShockmeshError =>
  new ShockmeshError('backend-unavailable', 'Part of this page did not load. Check the connection, and reload.');

/** Has a worker look at the source. If `signal` aborts, the promise rejects with its reason. */
export async function askSurvey(source: Source, signal: AbortSignal): Promise<Survey> {
  const refuse = (): Promise<never> => Promise.reject(notLoaded());
  const { default: text } = await import('script:./survey-worker.js').catch(refuse);
  const hdf5 = await hdf5UrlFor(typeof source === 'string' ? [] : Object.keys(source)).catch(refuse);
  signal.throwIfAborted();
  workerUrl ??= scriptUrl(text);
  const worker = new Worker(workerUrl, { name: 'survey' });
  return new Promise<Survey>((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason));
    worker.onmessage = ({ data }: MessageEvent<SurveyReply>) =>
      'survey' in data ? resolve(data.survey) : reject(errorOf(data));
    worker.onerror = () => reject(notLoaded());
    worker.postMessage({ source, hdf5 } satisfies SurveyRequest);
  }).finally(() => worker.terminate());
}
