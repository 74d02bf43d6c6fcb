// The undici package gives fetch its own connection pool, unless Node has set one up already.
// This makes Node do so, and FetchTransport is tested as an app without that package has it.
new Response();
