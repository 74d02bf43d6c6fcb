// A browser loads this file on demand. It imports nothing but axios, so that no code is split off.
import axios, { AxiosHeaders, type AxiosResponse, type InternalAxiosRequestConfig } from 'axios';
import type { TransportRequest, TransportResponse } from '../transport.js';

/** Calls one of the browser adapters of axios, and leaves timers, limits and statuses to netkeel. */
export async function callAdapter(
  name: 'xhr' | 'fetch',
  { cancellation }: TransportRequest,
  config: InternalAxiosRequestConfig,
): Promise<[AxiosResponse<unknown>, TransportResponse['headers']]> {
  try {
    const response = await axios.getAdapter(name)({
      ...config,
      // axios would add a User-Agent, for which Firefox and Safari send a preflight.
      headers: AxiosHeaders.from(config.headers).set('user-agent', false, false),
      signal: cancellation.signal,
      timeout: 0,
      maxContentLength: -1,
      validateStatus: null,
    });
    return [response, { ...AxiosHeaders.from(response.headers as AxiosHeaders).toJSON() }];
  } catch (error) {
    // Its code would hide that the browser gave no reason.
    if (axios.isAxiosError(error) && error.code === 'ERR_NETWORK') delete error.code;
    throw error;
  }
}

/** Sends with upload progress. `config` is that of an app's instance, after its interceptors. */
export async function sendByXhr(
  request: TransportRequest,
  data: unknown,
  config?: InternalAxiosRequestConfig,
): Promise<TransportResponse> {
  const { method, url, credentials, onUploadProgress } = request;
  const given = config ?? { method, url: url.href, headers: AxiosHeaders.from(request.headers) };
  const [response, headers] = await callAdapter('xhr', request, {
    ...given,
    data,
    responseType: 'arraybuffer',
    withCredentials: credentials ? credentials === 'include' : !!config?.withCredentials,
    onUploadProgress: ({ loaded }) => onUploadProgress?.(loaded),
  });
  const { responseURL } = response.request as XMLHttpRequest;
  const isRedirected = responseURL !== axios.getUri(given);
  const body = [new Uint8Array(response.data as ArrayBuffer)];
  return { status: response.status, headers, body, url: isRedirected ? responseURL : undefined };
}
