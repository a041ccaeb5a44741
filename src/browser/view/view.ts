/** The page of `shockmesh view`. It asks its server how the folder stands, for as long as it is in sight. */
import { decodeFrame } from '../../case/viewing/frame-bytes.js';
import type { ViewState } from '../../case/viewing/summary.js';
import { statusBadge } from '../viewer/headline.js';
import { Viewer } from '../viewer/viewer.js';
import { Side } from './side.js';

/** Milliseconds between questions. A finished case is still watched, as it may be run again. */
const PAUSE = 700;
const GONE = 'The viewer has been stopped, so this page no longer follows the folder. Run “shockmesh view” again.';

const [title, status, report, stage, blank, fault, aside] = 'title status report stage blank fault side'
  .split(' ')
  .map((id) => document.getElementById(id) as HTMLElement);
const viewer = new Viewer(stage);
const side = new Side(aside);
const seen = { state: '', stamp: '' };

/** The server's refusals are plain text, meant for the user. */
async function ask(name: string): Promise<Response> {
  const response = await fetch(name).catch(() => Promise.reject(new Error(GONE)));
  if (!response.ok) throw new Error((await response.text()).trim());
  return response;
}

function showState(state: ViewState): void {
  const badge = statusBadge(state.standing);
  if (badge.textContent !== status.textContent) status.replaceChildren(badge);
  title.textContent = state.title;
  document.title = `${badge.textContent}: ${state.title}`;
  report.hidden = !state.files.includes('report.html');
  side.show(state);
}

function showNoFrame(reason: string): void {
  viewer.clear();
  blank.textContent = reason;
  blank.hidden = false;
}

async function showFrame({ standing, stamp }: ViewState): Promise<void> {
  try {
    if (!blank.hidden) blank.textContent = 'Loading the flow…';
    const bytes = await (await ask('frame')).arrayBuffer();
    blank.hidden = true;
    if (bytes.byteLength > 0) viewer.show(decodeFrame(bytes));
    else
      showNoFrame(
        standing === 'running' ? 'Waiting for the run to write its flow…' : 'The folder holds no flow to draw.',
      );
  } catch (error) {
    if ((error as Error).message === GONE) throw error;
    showNoFrame((error as Error).message);
  }
  seen.stamp = stamp;
}

async function refresh(): Promise<void> {
  const text = await (await ask('state')).text();
  const state: ViewState = JSON.parse(text);
  if (text !== seen.state) showState(state);
  seen.state = text;
  if (state.stamp !== seen.stamp) await showFrame(state);
}

async function follow(): Promise<void> {
  try {
    if (!document.hidden || !seen.state) await refresh();
    fault.hidden = true;
  } catch (error) {
    const { message } = error as Error;
    if (fault.textContent !== message) fault.textContent = message;
    fault.hidden = false;
  }
  setTimeout(follow, PAUSE);
}

follow();
