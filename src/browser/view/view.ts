/** The page of `shockmesh view`. It asks its server how the folder stands, for as long as it is in sight. */
import { decodeFrame } from '../../case/viewing/frame-bytes.js';
import type { SweepState, ViewState } from '../../case/viewing/summary.js';
import { statusBadge } from '../viewer/headline.js';
import { Viewer } from '../viewer/viewer.js';
import { Player } from './player.js';
import { PointChoice } from './point-choice.js';
import { Side } from './side.js';

/** Milliseconds between questions. A finished case is still watched, as it may be run again. */
const PAUSE = 700;
const GONE = 'The viewer has been stopped, so this page no longer follows the folder. Run “shockmesh view” again.';

const [title, status, report, stage, blank, fault, aside] = 'title status report stage blank fault side'
  .split(' ')
  .map((id) => document.getElementById(id) as HTMLElement);
const viewer = new Viewer(stage);
const player = new Player(stage, showSnapshot);
const choice = new PointChoice(aside, () => timer && follow());
const side = new Side(aside);
/** Undefined while a question is under way. */
let timer: ReturnType<typeof setTimeout> | undefined;
const seen = { state: '', stamp: '', path: '' };

/** The server's refusals are plain text, meant for the user. */
async function ask(name: string): Promise<Response> {
  const response = await fetch(name).catch(() => Promise.reject(new Error(GONE)));
  if (!response.ok) throw new Error((await response.text()).trim());
  return response;
}

function showState(state: ViewState, path: string): void {
  const badge = statusBadge(state.standing);
  if (badge.textContent !== status.textContent) status.replaceChildren(badge);
  title.textContent = state.title;
  document.title = `${badge.textContent}: ${state.title}`;
  report.hidden = !state.files.includes('report.html');
  report.setAttribute('href', `${path}report.html`);
  side.whole.hidden = false;
  side.show(state, path);
  if (path !== seen.path) player.offer([]);
  seen.path = path;
  player.offer(state.snapshots);
}

function showNoFrame(reason: string): void {
  viewer.clear();
  blank.textContent = reason;
  blank.hidden = false;
}

/** The numbers on show may be another run's by now, so they go. */
function showNoRun(reason: string): void {
  seen.state = seen.stamp = '';
  player.offer([]);
  side.whole.hidden = report.hidden = true;
  status.replaceChildren();
  title.textContent = '';
  document.title = 'shockmesh';
  showNoFrame(reason);
}

async function showFrame({ standing, stamp, snapshots }: ViewState, path: string): Promise<void> {
  try {
    if (!blank.hidden) blank.textContent = 'Loading the flow…';
    const bytes = await (await ask(`${path}frame`)).arrayBuffer();
    blank.hidden = true;
    if (bytes.byteLength > 0) viewer.show(decodeFrame(bytes), snapshots.length > 0);
    else
      showNoFrame(
        standing === 'running' ? 'Waiting for the run to write its flow…' : 'The folder holds no flow to draw.',
      );
  } catch (error) {
    if ((error as Error).message === GONE) throw error;
    showNoFrame((error as Error).message);
  }
  seen.stamp = path + stamp;
}

/** The last snapshot stands for the flow as it is now, which has more fields. */
async function showSnapshot(index: number, isLast: boolean): Promise<void> {
  const bytes = await (await ask(`${seen.path}frame${isLast ? '' : `-${index}`}`)).arrayBuffer();
  if (bytes.byteLength === 0) throw new Error('its file is missing');
  viewer.show(decodeFrame(bytes), true);
}

async function refresh(): Promise<void> {
  const top: ViewState | SweepState = await (await ask('state')).json();
  const path = choice.offer('points' in top ? top : undefined);
  if (path === undefined) return showNoRun('No point of this sweep has written any files yet.');
  const state: ViewState = 'points' in top ? await (await ask(`${path}state`)).json() : top;
  const text = path + JSON.stringify(state);
  if (text !== seen.state) showState(state, path);
  seen.state = text;
  if (path + state.stamp !== seen.stamp && player.isAtEnd) await showFrame(state, path);
}

async function follow(): Promise<void> {
  clearTimeout(timer);
  timer = undefined;
  try {
    if (!document.hidden || !seen.state) await refresh();
    fault.hidden = true;
  } catch (error) {
    const { message } = error as Error;
    if (message !== GONE) showNoRun('There is nothing to draw.');
    if (fault.textContent !== message) fault.textContent = message;
    fault.hidden = false;
  }
  timer = setTimeout(follow, PAUSE);
}

follow();
