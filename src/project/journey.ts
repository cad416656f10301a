import { withThemeFiles } from '../options/theme.js';
import type { Request } from '../play/request.js';
import { readLayers, type Layers } from '../scene/file/layers.js';
import { pathFrom } from '../scene/file/paths.js';
import type { FileListeners } from '../scene/file/scene-file.js';

/** Reads a Playwright trace or a Recorder flow, with the project's keys below and above its own. */
export async function loadJourneyBetween(
  file: string,
  below: Layers,
  above: Layers,
  overrides: object,
  listeners: FileListeners,
): Promise<Request> {
  const { loadJourney } = await import('../journeys/request.js');
  const { folder } = below[0]!;
  const secrets: string[] = [];
  const asOptions = async (layers: Layers): Promise<object> => {
    const { data, options, scene } = await readLayers(layers, {});
    for (const layer of layers) layer.throwMistakes();
    secrets.push(...scene.secrets);
    const theme = data.theme && withThemeFiles(data.theme, (path) => pathFrom(folder, path));
    return {
      ...data,
      ...options,
      ...(theme ? { theme } : {}),
      ...(data.include ? { include: scene.include } : {}),
    };
  };
  const [defaults, own] = [await asOptions(below), await asOptions(above)];
  const { server, before, ...request } = await loadJourney(
    file,
    { ...own, ...overrides },
    listeners,
    defaults,
  );
  return {
    ...request,
    server: server && { ...server, folder },
    before: before && { ...before, folder },
    secrets: [...request.secrets, ...secrets],
  };
}
