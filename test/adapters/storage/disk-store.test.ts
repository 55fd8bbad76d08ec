import { tempFolder } from '../../support/folders';
import { storeContract } from '../../support/store-contract';

describe('a disk', () => storeContract(tempFolder));
