export { defineValidator, type RecordToValidate, type Validator } from '../../domain/batches/validators/validator';
