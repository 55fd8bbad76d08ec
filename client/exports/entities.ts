export { defineEntity, type Entity } from '../../domain/entities/entity';
export { field } from '../../domain/entities/field';
export { memberEntity, providerEntity } from '../../domain/entities/built-in';
