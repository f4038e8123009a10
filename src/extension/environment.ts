import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { ISanitizer, IThemeManager } from '@jupyterlab/apputils';
import type { IRenderMime } from '@jupyterlab/rendermime';
import { ISettingRegistry } from '@jupyterlab/settingregistry';
import { ITranslator, nullTranslator } from '@jupyterlab/translation';
import { DEFAULT_SETTINGS, type Environment } from '../widgets/host';
import { IEnvironment, SETTINGS_PLUGIN } from './tokens';

/**
 * Provides the `Environment`. Its settings object is updated in place when the user changes one.
 */
export const environmentPlugin: JupyterFrontEndPlugin<Environment> = {
  id: SETTINGS_PLUGIN,
  description: 'Settings for LiQuer.',
  autoStart: true,
  provides: IEnvironment,
  requires: [ISanitizer],
  optional: [ISettingRegistry, ITranslator, IThemeManager],
  async activate(
    { commands },
    sanitizer: IRenderMime.ISanitizer,
    registry: ISettingRegistry | null,
    translator: ITranslator | null,
    themes: IThemeManager | null
  ) {
    const settings = { ...DEFAULT_SETTINGS };
    const stored = await registry
      ?.load(SETTINGS_PLUGIN)
      .catch((error: unknown) => console.warn(error));
    if (stored) {
      Object.assign(settings, stored.composite);
      stored.changed.connect(() => Object.assign(settings, stored.composite));
    }
    return {
      settings,
      settingsChanged: stored?.changed,
      sanitizer,
      themeChanged: themes?.themeChanged,
      showFolder: path => void commands.execute('filebrowser:go-to-path', { path: path || '/' }),
      trans: (translator ?? nullTranslator).load('jupyterlab_liquer')
    };
  }
};
