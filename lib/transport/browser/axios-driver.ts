import { AxiosDriver } from '../axios/browser-driver.js';

/** A dynamic import would make bundlers split code that it shares, even in apps that never use it. */
export const loadAxiosDriver = () => Promise.resolve(AxiosDriver);
