/** What a step typed into a password field. The value is undefined if it was lost. */
export interface Secret {
  field: string;
  value: string | undefined;
}

/**
 * An environment variable for each secret. A field's last value is `PASSWORD`, or in a second field `PASSWORD_2`. One
 * that was typed there before, such as a wrong password, is `EARLIER_PASSWORD`.
 */
export function variablesFor(secrets: Secret[]): string[] {
  const numbered = (name: string, index: number): string => (index === 0 ? name : `${name}_${index + 1}`);
  const fields = [...new Set(secrets.map(({ field }) => field))];
  const isLast = ({ field, value }: Secret): boolean =>
    secrets.findLast((each) => each.field === field)!.value === value;
  const earlier = [...new Set(secrets.filter((each) => !isLast(each)).map(({ value }) => value))];
  return secrets.map((secret) =>
    isLast(secret)
      ? numbered('PASSWORD', fields.indexOf(secret.field))
      : numbered('EARLIER_PASSWORD', earlier.indexOf(secret.value)),
  );
}
