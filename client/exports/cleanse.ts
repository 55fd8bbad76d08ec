export { rule } from '../../domain/cleanse/rules/rule';
export { defineSource, type Source } from '../../domain/cleanse/source';
