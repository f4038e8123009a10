import fs from 'node:fs';
import { Transport } from '../kernel-bridge/messaging/transport';
import { LiquerError, messageOf } from '../base/errors';
import { VERSION } from '../setup/package';

export async function kernel([connectionFile]: string[]): Promise<void> {
  if (!connectionFile)
    throw new LiquerError(
      'liquer kernel needs a connection file. Jupyter starts it; see liquer install.'
    );
  // The sockets open in their own thread while the engine loads in this one.
  const transport = new Transport(JSON.parse(fs.readFileSync(connectionFile, 'utf8')), VERSION);
  await startOn(transport).catch(error =>
    transport.fail(`The kernel could not start: ${messageOf(error)}`)
  );
}

async function startOn(transport: Transport): Promise<void> {
  const library = await import('../index');
  const { Kernel } = await import('../kernel-bridge/kernel');
  const { serviceMagics } = await import('./magics');
  let fault: string | undefined;
  try {
    library.defaultEngine();
  } catch (error) {
    // A kernel that dies on starting could not say why.
    fault = `${messageOf(error)}\nThe file was ignored. Mend it, and restart the kernel.`;
    (await import('../setup/default-engine')).setDefaultEngine(library.createEngine());
  }
  new Kernel(transport, library.defaultEngine(), library, serviceMagics(), VERSION).start(fault);
}
