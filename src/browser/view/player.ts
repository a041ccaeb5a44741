import { formatNumber } from '../../report/scale.js';
import { element, iconButton } from '../viewer/dom.js';

/** Playing takes about so many milliseconds, within these limits on each snapshot's. */
const DURATION = { whole: 5000, least: 40, most: 250 };

/** Plays the snapshots of a run in time, or goes to one. */
export class Player {
  private readonly play = iconButton('Play', 'play', () => this.start());
  private readonly pause = iconButton('Pause', 'pause', () => this.setPlaying(false));
  private readonly slider = element('input', { type: 'range', min: 0, max: 0, value: 0, 'aria-label': 'Time' });
  private readonly reading = element('output');
  private readonly panel = element(
    'div',
    { class: 'player', role: 'group', 'aria-label': 'Animation', hidden: true },
    this.play,
    this.pause,
    this.slider,
    this.reading,
  );
  private times: readonly number[] = [];
  private isPlaying = false;
  private isBusy = false;

  constructor(
    stage: HTMLElement,
    private readonly show: (index: number, isLast: boolean) => Promise<void>,
  ) {
    stage.append(this.panel);
    this.setPlaying(false);
    this.slider.oninput = () => {
      this.setPlaying(false);
      this.catchUp();
    };
  }

  /** Whether it rests on the last snapshot, and so follows a run that goes on. */
  get isAtEnd(): boolean {
    return !this.isPlaying && !this.isBusy && this.index >= this.times.length - 1;
  }

  offer(times: readonly number[]): void {
    const follows = this.isAtEnd;
    this.times = times;
    this.panel.hidden = times.length < 2;
    if (this.panel.hidden) this.setPlaying(false);
    this.slider.max = String(Math.max(0, times.length - 1));
    if (!follows) return;
    this.slider.value = this.slider.max;
    this.describe(this.index);
  }

  private get index(): number {
    return this.slider.valueAsNumber;
  }

  private setPlaying(isOn: boolean): void {
    const hadFocus = document.activeElement === (isOn ? this.play : this.pause);
    this.isPlaying = isOn;
    this.play.hidden = isOn;
    this.pause.hidden = !isOn;
    if (hadFocus) (isOn ? this.pause : this.play).focus();
  }

  private start(): void {
    if (this.index >= this.times.length - 1) this.slider.value = '0';
    this.setPlaying(true);
    this.catchUp();
  }

  private describe(index: number, fault?: string): void {
    const text = `${formatNumber(this.times[index] ?? 0, 4)} s${fault ? `: ${fault}` : ''}`;
    this.reading.textContent = text;
    this.slider.setAttribute('aria-valuetext', text);
  }

  /** One snapshot is asked for at a time, however fast the slider moves. */
  private async catchUp(): Promise<void> {
    if (this.isBusy) return;
    this.isBusy = true;
    for (let shown = -1; shown !== this.index; ) {
      shown = this.index;
      const { length } = this.times;
      const pause = Math.min(DURATION.most, Math.max(DURATION.least, DURATION.whole / length));
      const due = new Promise((resolve) => setTimeout(resolve, this.isPlaying ? pause : 0));
      const fault = await this.show(shown, shown === length - 1).catch((error: Error) => error.message);
      this.describe(shown, fault ?? undefined);
      await due;
      if (fault || shown >= this.times.length - 1) this.setPlaying(false);
      if (this.isPlaying) this.slider.stepUp();
    }
    this.isBusy = false;
  }
}
