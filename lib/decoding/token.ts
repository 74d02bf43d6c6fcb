/** The form of a method, or of a header's or attribute's name (RFC 9110, 5.6.2). */
export const token = /^[\w!#$%&'*+.^`|~-]+$/;
