import { DefaultDeserializer, serialize, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { Parcels, Ranks } from '../../linear/ranks.js';
import { keepYoungSpaceSmall } from '../engine.js';
import type { MpiAddon } from './addon.js';

/** `transfer` moves bytes between ranks. Each value goes as its length and then its bytes. */
function write(value: unknown, transfer: (bytes: Uint8Array) => void): void {
  const bytes = serialize(value);
  transfer(new Uint8Array(Float64Array.of(bytes.length).buffer));
  transfer(bytes);
}

/** Node's own leaves some arrays as views of the message, which then stays in memory beside the copies of the others. */
class CopyingDeserializer extends DefaultDeserializer {
  _readHostObject(): Uint8Array {
    return (DefaultDeserializer.prototype as CopyingDeserializer)._readHostObject.call(this).slice();
  }
}

function read<T>(transfer: (bytes: Uint8Array) => void): T {
  const length = new Float64Array(1);
  transfer(new Uint8Array(length.buffer));
  const bytes = new Uint8Array(length[0]);
  transfer(bytes);
  const reader = new CopyingDeserializer(bytes);
  reader.readHeader();
  return reader.readValue();
}

export class MpiRanks implements Ranks {
  readonly rank: number;
  readonly count: number;
  private collectGarbage?: () => void;

  constructor(private readonly addon: MpiAddon) {
    const place = new Int32Array(2);
    addon.start(place);
    [this.rank, this.count] = place;
  }

  sum<T extends Float64Array | Float32Array>(values: T): T {
    this.addon.sum(values);
    return values;
  }

  max(values: Float64Array): Float64Array {
    this.addon.max(values);
    return values;
  }

  exchange(peers: Int32Array, outgoing: Parcels, incoming: Parcels): void {
    this.addon.exchange(peers, outgoing.offsets, outgoing.values, incoming.offsets, incoming.values);
  }

  gather<T>(value: T): T[] {
    if (this.rank > 0) write(value, (bytes) => this.addon.send(0, bytes));
    return Array.from({ length: this.rank > 0 ? 0 : this.count }, (_, rank) =>
      rank === 0 ? value : read((bytes) => this.addon.receive(rank, bytes)),
    );
  }

  scatter<T>(make: (rank: number) => T): T {
    if (this.rank > 0) return read((bytes) => this.addon.receive(0, bytes));
    for (let rank = 1; rank < this.count; rank++) write(make(rank), (bytes) => this.addon.send(rank, bytes));
    return make(0);
  }

  broadcast<T>(make: () => T): T {
    if (this.rank > 0) return read(this.addon.broadcast);
    const value = make();
    write(value, this.addon.broadcast);
    return value;
  }

  /** The iterations allocate next to nothing, so without this the garbage of the set-up would stay to the end. */
  tidy(): void {
    if (!this.collectGarbage) {
      keepYoungSpaceSmall();
      setFlagsFromString('--expose-gc');
      setFlagsFromString('--no-concurrent-array-buffer-sweeping');
      this.collectGarbage = runInNewContext('gc') as () => void;
    }
    this.collectGarbage();
    this.addon.trim();
  }
}
