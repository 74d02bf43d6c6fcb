export { download, type DownloadOptions } from './download.js';
