// Every test in one process, so that they share a browser. Firefox takes seconds to start.

import {readdirSync} from 'node:fs';

const files = readdirSync(new URL('.', import.meta.url)).filter((file) => /\.test\.js$/.test(file));
for (const file of files.sort()) await import(`./${file}`);
