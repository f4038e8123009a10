// Formats, verbs and queries are built on `DataFrame`, so it cannot import them. They are handed to it here.
import { DataFrame } from '../dataframe/dataframe';
import { concat } from '../dataframe/verbs/concat';
import { readDataFrame } from '../formats/read';
import { writeDataFrame } from '../formats/write';
import { defaultEngine } from './default-engine';
import { runQuery } from './query';

DataFrame.methods = {
  fromValues: async data => (await import('../formats/objects/tables')).fromAnyTable(data),
  read: readDataFrame,
  write: writeDataFrame,
  concat,
  query: (frame, steps, values) => runQuery(defaultEngine(), steps, values, frame)
};
