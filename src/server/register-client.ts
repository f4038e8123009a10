import type { Engine } from '../engine/engine';
import { LiquerError } from '../base/errors';
import { isLoopback } from '../runtime/net/addresses';
import { RemoteClient, RemoteError } from '../sources/liquer/client';
import { COMMAND_EXISTS_STATUS, SECRET_HEADER } from './routes/registration';
import { findCredentials } from './runtime-file';

export interface RegisterOptions {
  /** The address of a server on this machine that was started with `--allow-registration`. */
  server: string;
  /** Replace a command of that name. */
  replace?: boolean;
  /** Remove the command from the server instead. */
  remove?: boolean;
}

/** Send one of an engine's commands to a server, as source. Returns the server's message. */
export async function sendCommand(
  engine: Engine,
  name: string,
  { server, replace, remove }: RegisterOptions
): Promise<string> {
  if (!URL.canParse(server))
    throw new LiquerError(`"${server}" is not a URL such as http://127.0.0.1:5000`);
  const { hostname, port } = new URL(server);
  if (!isLoopback(hostname))
    throw new LiquerError(
      `Commands are sent only to this machine, and ${hostname} is not a loopback address`
    );
  const { url, token, secret } = findCredentials(port);
  const client = new RemoteClient({ url, token });
  const headers = { [SECRET_HEADER]: secret };
  if (remove)
    return (await client.postJson(`api/unregister_command/${encodeURI(name)}`, {}, headers))
      .message;

  const { registry } = engine;
  const command =
    registry.all().find(known => `${known.ns}/${known.name}` === name) ?? registry.require(name);
  if (command.builtIn) throw new LiquerError(`${name} is built in, so the server has it already`);
  const [variable] = command.hints?.freeVariables ?? [];
  if (variable)
    throw new LiquerError(
      `${name} uses the notebook variable "${variable}", which the server does not have. Move it into the function, or make it an argument.`
    );
  const options = { ...command.options, name: command.name };
  const source = command.hints?.source ?? String(command.fn);
  const body = { source, first: command.first, replace, options };
  try {
    return (await client.postJson('api/register_command', body, headers)).message;
  } catch (error) {
    if (error instanceof RemoteError && error.status === COMMAND_EXISTS_STATUS)
      throw error.withFinding({ code: 'command-exists' });
    throw error;
  }
}
