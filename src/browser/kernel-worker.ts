/** A further thread for the kernels. It serves one back end after another. */
import { type HelperTicket, serveAsHelper } from '../kernels/wasm.js';

self.onmessage = ({ ports: [port] }) => {
  port.onmessage = ({ data }: MessageEvent<HelperTicket>) => serveAsHelper(data);
};
