// The wire format of Jupyter's messaging protocol. A message's frames are: routing identities, the
// delimiter, an HMAC signature, the header, parent header, metadata and content as JSON, and
// buffers.
import { createHmac, randomUUID, timingSafeEqual } from 'node:crypto';

export const PROTOCOL_VERSION = '5.3';

/** The contents of the connection file that Jupyter starts a kernel with. */
export interface Connection {
  transport: string;
  ip: string;
  key: string;
  signature_scheme: string;
  shell_port: number;
  iopub_port: number;
  stdin_port: number;
  control_port: number;
  hb_port: number;
  /** CurveZMQ keys in Z85, if Jupyter wants the sockets encrypted. */
  curve_publickey?: string;
  curve_secretkey?: string;
}

export interface Header {
  msg_id: string;
  msg_type: string;
  [other: string]: unknown;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each message type has its own fields
export type MessageContent = Record<string, any>;

export interface Incoming {
  /** Routing frames, to be sent back with the reply. */
  identities: Uint8Array[];
  /** Where the reply goes. Default: `shell`. */
  channel?: 'shell' | 'control';
  header: Header;
  content: MessageContent;
}

export interface Outgoing {
  type: string;
  content: MessageContent;
  parent?: Header;
  identities?: Uint8Array[];
  buffers?: Uint8Array[];
}

const DELIMITER = '<IDS|MSG>';
/** How many signatures are remembered, to refuse a message that is replayed. */
const MAX_SIGNATURES = 65_536;

/** Signs and checks the frames of Jupyter messages. */
export class Wire {
  private readonly session = randomUUID();
  private readonly seenSignatures = new Set<string>();

  constructor(private readonly connection: Pick<Connection, 'key' | 'signature_scheme'>) {}

  encode({
    type,
    content,
    parent,
    identities = [],
    buffers = []
  }: Outgoing): (string | Uint8Array)[] {
    const header = {
      msg_id: randomUUID(),
      msg_type: type,
      session: this.session,
      username: 'liquer',
      date: new Date().toISOString(),
      version: PROTOCOL_VERSION
    };
    const parts = [header, parent ?? {}, {}, content].map(part => JSON.stringify(part, wellFormed));
    return [...identities, DELIMITER, this.sign(parts), ...parts, ...buffers];
  }

  /** Throws for a message that is malformed, wrongly signed, or sent a second time. */
  decode(frames: Buffer[]): Incoming {
    const at = frames.findIndex(frame => frame.toString() === DELIMITER);
    if (at < 0 || frames.length < at + 6) throw new Error('frames are missing');
    const parts = frames.slice(at + 2, at + 6);
    if (this.connection.key) {
      const expected = this.sign(parts);
      const given = frames[at + 1];
      if (given.length !== expected.length || !timingSafeEqual(given, Buffer.from(expected)))
        throw new Error('its signature is wrong');
      if (this.seenSignatures.has(expected)) throw new Error('it was sent before');
      if (this.seenSignatures.add(expected).size > MAX_SIGNATURES)
        this.seenSignatures.delete(this.seenSignatures.values().next().value!);
    }
    const [header, , , content] = parts.map(part => JSON.parse(part.toString()));
    if (typeof header?.msg_type !== 'string') throw new Error('it has no type');
    return {
      identities: frames.slice(0, at).map(frame => Uint8Array.from(frame)),
      header,
      content: content ?? {}
    };
  }

  private sign(parts: readonly (string | Buffer)[]): string {
    const { key, signature_scheme: scheme } = this.connection;
    if (!key) return '';
    return parts
      .reduce((hmac, part) => hmac.update(part), createHmac(scheme.replace(/^hmac-/, ''), key))
      .digest('hex');
  }
}

// Jupyter cannot forward half a surrogate pair, which cutting a string can leave.
function wellFormed(_: string, value: unknown): unknown {
  return typeof value === 'string' ? value.replace(/\p{Surrogate}/gu, '\ufffd') : value;
}
