/** The worker on which `run` does its work in a browser. */
import type { Job } from '../case/library/protocol.js';
import { serveJob } from '../case/library/serve.js';
import { setHdf5Url } from './hdf5.js';
import { browserHost } from './host.js';
import type { WorkerSettings } from './run.js';

self.onmessage = ({ data: job }: MessageEvent<Job<WorkerSettings>>) => {
  setHdf5Url(job.settings.hdf5);
  serveJob(
    job,
    (message, transfer) => postMessage(message, { transfer }),
    () => ({ host: browserHost(job.settings) }),
  );
};
