/** Loads axios, which a process that uses another transport never needs. */
export async function loadAxiosDriver() {
  return (await import('../axios/node-driver.js')).AxiosDriver;
}
