import path from 'node:path';
import { tablesFolder } from '../formats/kept/folder';
import { isWithin, realPath } from '../runtime/files/paths';
import { AccessError, type Policy } from '../runtime/policy';
import { bareHost, isPublicAddress } from '../runtime/net/addresses';
import { runtimeFolder } from './runtime-file';

/** Hidden files, the configuration, and the usual names of keys. */
const SECRET_NAME =
  /^\.|^liquer\.config\.json$|\.(pem|key|p12|pfx|env)$|^id_(rsa|dsa|ecdsa|ed25519)|^(secrets?|credentials)(\.|$)/i;

interface AccessSettings {
  readonly roots: readonly string[];
  readonly privateHosts: readonly string[];
  readonly isReadOnly: boolean;
  readonly timeoutSeconds: number;
}

/**
 * The policy that one request's queries run under: which files, hosts and variables they may read.
 */
export function policyOf({
  roots,
  privateHosts,
  isReadOnly,
  timeoutSeconds
}: AccessSettings): Policy {
  const isSecret = (file: string, root: string): boolean =>
    path
      .relative(root, file)
      .split(path.sep)
      .some(name => SECRET_NAME.test(name)) ||
    [runtimeFolder(), tablesFolder()].some(folder => folder && isWithin(realPath(folder), file));
  let resolved: string[] | undefined;
  const realRoots = (): string[] => (resolved ??= roots.map(root => realPath(path.resolve(root))));
  return {
    isReadOnly,
    timeoutSeconds,
    checkFile(file) {
      // By its real path, so that no symbolic link leads out or hides a name.
      const real = realPath(file);
      const containingRoots = realRoots().filter(root => isWithin(root, real));
      if (containingRoots.length === 0)
        throw new AccessError('That file is outside the folders that this server may read');
      if (containingRoots.every(root => isSecret(real, root)))
        throw new AccessError('This server does not serve hidden, configuration or key files');
    },
    reaches(file) {
      const real = realPath(file);
      return realRoots().some(root => isWithin(root, real) || isWithin(real, root));
    },
    checkStoreFile(file, root) {
      if (isSecret(file, root))
        throw new AccessError('This server does not serve hidden, configuration or key files');
    },
    checkAddress(host, address) {
      if (
        isPublicAddress(address) ||
        privateHosts.some(listed => [host, address].includes(bareHost(listed)))
      )
        return;
      throw new AccessError(
        `${host} is a private address, and this server does not list it among those it may fetch from`
      );
    },
    checkVariable(name, typeIdentifier, isList) {
      if (isList || ['dataframe', 'chart', 'html'].includes(typeIdentifier)) return;
      throw new AccessError(
        `"${name}" is not served: a variable must be a dataframe, a chart, markup or a list, since others may hold secrets`
      );
    }
  };
}
