// The columns that most lists have in common.
import { rule } from '../rules/rule';

export const name = { first_name: rule.name(), last_name: rule.name({ required: true }) };

/** A date that cannot be, and an amount that cannot be read, fail the row even where other bad values are blanked. */
export const STRICT = { onBadValue: 'fail' } as const;

export const birth = { birth_date: rule.date(STRICT) };

export const address = {
  address_line_1: rule.address(),
  address_line_2: rule.address(),
  city: rule.name(),
  state: rule.state(),
  zip: rule.zip(),
};

/** For a list that is of use only for mail. */
export const mailingAddress = {
  ...address,
  address_line_1: rule.address({ required: true }),
  zip: rule.zip({ required: true }),
};

export const contact = { email: rule.email(), phone: rule.phone() };
