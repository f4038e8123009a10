import { PROTOCOL_VERSION, type MessageContent } from './wire';

/** The content of a `kernel_info_reply`. */
export function kernelInfo(version: string): MessageContent {
  return {
    status: 'ok',
    protocol_version: PROTOCOL_VERSION,
    implementation: 'liquer',
    implementation_version: version,
    language_info: {
      name: 'typescript',
      version: '5.0',
      mimetype: 'text/typescript',
      file_extension: '.ts',
      pygments_lexer: 'typescript',
      codemirror_mode: 'typescript'
    },
    banner: `LiQuer ${version}. Run a query with %lq; the library is ready as lq.`,
    debugger: false,
    help_links: []
  };
}
