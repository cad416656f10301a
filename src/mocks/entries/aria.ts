// Roles and accessible names, as Playwright works them out.
export { beginAriaCaches, endAriaCaches, getAriaRole, getElementAccessibleName } from 'ivya/utils';
