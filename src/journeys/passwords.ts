const PASSWORD_WORDS =
  /pass[ _-]?(word|wd|wort|code|phrase)|kennwort|mot de passe|contraseña|wachtwoord|senha|пароль|密码|密碼|パスワード|비밀번호|(?<![a-z])(pwd?|pass|pin|secret)(?![a-z])/i;
const EMAIL = /^[^\s@]+@[^\s@]+\.[a-z]{2,}$/i;

/** For a field whose type the file does not give. `names` are its selectors and labels. */
export function looksLikePassword(names: string[], value: string): boolean {
  const isOfEmail = EMAIL.test(value) && names.some((name) => /mail|user/i.test(name));
  return !isOfEmail && names.some((name) => PASSWORD_WORDS.test(name));
}
