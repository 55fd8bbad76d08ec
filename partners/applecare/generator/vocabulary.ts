// Real codes with made-up prices, in dollars.
export const FIRST_NAMES = [
  'Ana',
  'Ben',
  'Chloe',
  'Dev',
  'Elena',
  'Femi',
  'Grace',
  'Hugo',
  'Iris',
  'José',
  'Kim',
  'Luis',
] as const;
export const LAST_NAMES = [
  'Adams',
  'Chen',
  'Diaz',
  'Evans',
  'Haddad',
  'Kowalski',
  'Núñez',
  "O'Brien",
  'Patel',
  'Smith-Lee',
] as const;
export const STREETS = ['Orchard Rd', 'Cider Ln', 'Blossom St', 'Pippin Ave', 'Russet Way'] as const;
export const TOWNS = ['Boston|MA|02134', 'Salem|MA|01970', 'Hartford|CT|06103', 'Albany|NY|12207'] as const;
export const RACES = ['white', 'white', 'black', 'asian', 'other'] as const;
export const LINES = ['HMO', 'HMO', 'PPO', 'PPO', 'MA', 'MCD', 'DUAL'] as const;
export const SPECIALTIES = [
  'Family Medicine',
  'Internal Medicine',
  'Cardiology',
  'Orthopedics',
  'Dermatology',
] as const;
export const DIAGNOSES = [
  'E11.9',
  'I10',
  'E78.5',
  'J06.9',
  'M54.50',
  'F41.1',
  'K21.9',
  'Z00.00',
  'J45.909',
  'N39.0',
] as const;

export const VISITS = [
  ['99213', 95],
  ['99214', 135],
  ['99203', 120],
  ['99396', 160],
] as const;
export const SERVICES = [
  ['36415', 6],
  ['80053', 14],
  ['85025', 11],
  ['93000', 22],
  ['71046', 38],
  ['90471', 24],
  ['97110', 34],
] as const;

/** DRG, principal diagnosis and procedure. */
export const STAYS = [
  ['470', 'M17.11', '0SRC0J9'],
  ['291', 'I11.0', '4A023N7'],
  ['871', 'A41.9', '02HV33Z'],
  ['64', 'I63.9', '3E03317'],
] as const;
/** Revenue code, HCPCS code and price. */
export const FACILITY_SERVICES = [
  ['450', '99284', 620],
  ['300', '80053', 45],
  ['320', '71046', 180],
  ['730', '93005', 90],
  ['250', '', 75],
] as const;

export const DRUGS = [
  ['00093-7212-01', 12],
  ['68180-514-01', 6],
  ['0071-0155-23', 310],
  ['00173068220', 58],
  ['0002-7510-01', 95],
] as const;

/** LOINC, name, units, and the normal range. */
export const TESTS = [
  ['4548-4', 'Hemoglobin A1c', '%', 4, 5.6],
  ['2345-7', 'Glucose', 'mg/dL', 70, 99],
  ['2093-3', 'Cholesterol', 'mg/dL', 125, 200],
  ['2160-0', 'Creatinine', 'mg/dL', 0.6, 1.3],
] as const;
