import type { Status } from '../../solve/steady.js';
import { element } from './dom.js';

/** How a run stands: ended with a status, still going, stopped before its end, or one of those last two. */
export type Standing = Status | 'running' | 'stopped' | 'unfinished';

const WORDS: Record<Standing, { name: string; caveat?: string }> = {
  converged: { name: 'Converged' },
  finished: { name: 'Finished' },
  'not-converged': { name: 'Not converged', caveat: 'not converged' },
  diverged: { name: 'Diverged' },
  running: { name: 'Running', caveat: 'so far' },
  stopped: { name: 'Stopped', caveat: 'not converged' },
  unfinished: { name: 'Unfinished', caveat: 'not converged' },
};

export const statusBadge = (standing: Standing): HTMLElement =>
  element('span', { class: `badge ${standing}` }, WORDS[standing].name);

/** Lines such as `forceLines` gives. Unless the run converged they are marked as no answer; if it diverged, withheld. */
export function headline(lines: readonly { label: string; value: string }[], standing: Standing): HTMLElement {
  const { caveat } = WORDS[standing];
  const rows = (standing === 'diverged' ? [] : lines).map(({ label, value }) => {
    const [number, bar] = value.replace(/^-/, '−').split(' ± ');
    const remarks = [bar && element('span', {}, ` ± ${bar}`), caveat && element('small', {}, ` ${caveat}`)];
    const figures = element('dd', {}, number, ...remarks.flatMap((remark) => remark || []));
    return element('div', {}, element('dt', {}, label), figures);
  });
  return element('dl', { class: `headline ${caveat ? 'tentative' : ''}` }, ...rows);
}
