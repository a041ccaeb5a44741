/** Reading a large mesh takes seconds, so the page has a worker do it. */
import { copyFiles } from '../../case/library/given-files.js';
import { type Failure, failureOf } from '../../case/library/protocol.js';
import { setHdf5Url } from '../hdf5.js';
import { type Survey, surveyOf } from './survey.js';

/** The user's files by name, or the name of a NACA section. */
export type Source = Readonly<Record<string, File>> | string;
export type SurveyRequest = { readonly source: Source; readonly hdf5?: string };
export type SurveyReply = { readonly survey: Survey } | Failure;

self.onmessage = async ({ data: { source, hdf5 } }: MessageEvent<SurveyRequest>) => {
  setHdf5Url(hdf5);
  try {
    postMessage({ survey: await surveyOf(typeof source === 'string' ? source : await copyFiles(source)) });
  } catch (error) {
    postMessage(failureOf(error));
  }
};
