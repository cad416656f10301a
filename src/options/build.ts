import { option, path, switchOption, type OptionGroup } from './value.js';

export const BUILD = {
  project: option(path, 'file', 'the project file, or its folder (default: pagereel.yaml)'),
  check: switchOption('write nothing, and exit with 3 if a clip is out of date'),
  force: switchOption('record every clip again, changed or not'),
} satisfies OptionGroup;
