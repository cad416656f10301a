import { codeOf, messageOf } from '../../system/errors.js';
import { companyProxyFor, LocalNetworkError } from './addresses.js';

const REASONS: Record<string, string> = {
  ECONNREFUSED: 'the connection was refused. Check that the server is running, and the port',
  ENOTFOUND: 'the host name was not found. Check its spelling, and the network',
  EAI_AGAIN: 'the host name could not be looked up. Check the network',
  ECONNRESET: 'the server cut the connection before its answer was complete. Try again, or check the server',
  ETIMEDOUT: 'the server did not answer. Check the address, and the network',
  EHOSTUNREACH: 'there is no route to the server. Check the network',
  ENETUNREACH: 'there is no route to the server. Check the network',
  ERR_SSL_WRONG_VERSION_NUMBER: 'the server does not speak TLS. Try the address with http://',
  EPROTO: 'the server does not speak TLS. Try the address with http://',
};

/** Why a request failed and what to do about it, completing "Could not load …: ". */
export function explainFailure(url: URL, error: unknown): string {
  const code = codeOf(error) ?? '';
  if (/CERT|UNABLE_TO_VERIFY|SELF_SIGNED|INVALID_CA|INVALID_PURPOSE/.test(code)) {
    return `its certificate is not trusted (${messageOf(error)}). Name its authority in NODE_EXTRA_CA_CERTS, or pass --insecure`;
  }
  if (error instanceof LocalNetworkError) return error.message;
  const isMalformed = code.startsWith('HPE_');
  const reason = isMalformed ? `its answer is not valid HTTP (${messageOf(error)})` : REASONS[code];
  return `${reason ?? messageOf(error)}${noteOfCompanyProxy(url)}`;
}

/** A sentence to add to a failure's reason, or nothing. */
export function noteOfCompanyProxy(url: URL): string {
  try {
    const via = companyProxyFor(url);
    return via ? `. It went through the proxy ${via.host}; NO_PROXY lists hosts that should not` : '';
  } catch {
    // The proxy's address is invalid, which the reason already says.
    return '';
  }
}

export function cutOff(): Error {
  return Object.assign(new Error('the answer was cut off'), { code: 'ECONNRESET' });
}
