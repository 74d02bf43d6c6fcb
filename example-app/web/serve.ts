import { startWebServer } from './web-server.js';

const { url } = await startWebServer();
console.log(`The photo library is at ${url}`);
console.log('Open it in two tabs to see them share the sign-in. Ctrl+C stops it.');
