import { z } from 'zod';

/** An album, as the API must send it. */
export const Album = z.object({ id: z.number(), title: z.string() });
export type Album = z.infer<typeof Album>;
