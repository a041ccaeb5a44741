import { errorOf } from '../../case/library/protocol.js';
import { ShockmeshError } from '../../errors.js';
import { scriptUrl } from '../script-url.js';
import type { Survey } from './survey.js';
import type { Source, SurveyReply } from './survey-worker.js';

/** Started through a Blob, the worker needs no headers of its own on an isolated page. */
const workerUrl = scriptUrl(`import ${JSON.stringify(new URL('survey-worker.js', import.meta.url))};`);

/** Has a worker look at the source. If `signal` aborts, the promise rejects with its reason. */
export function askSurvey(source: Source, signal: AbortSignal): Promise<Survey> {
  const worker = new Worker(workerUrl, { type: 'module', name: 'survey' });
  return new Promise<Survey>((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason));
    worker.onmessage = ({ data }: MessageEvent<SurveyReply>) =>
      'survey' in data ? resolve(data.survey) : reject(errorOf(data));
    worker.onerror = () =>
      reject(
        new ShockmeshError('backend-unavailable', 'Part of this page did not load. Check the connection, and reload.'),
      );
    worker.postMessage(source);
  }).finally(() => worker.terminate());
}
