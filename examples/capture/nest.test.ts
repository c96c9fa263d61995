// Assert on the private Logger of a NestJS provider, inside a testing module.
import { Logger } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { captureLogs } from 'logwitness';
import { expect, test } from 'vitest';

class OrdersService {
  private readonly logger = new Logger(OrdersService.name);

  cancel(orderId: number) {
    this.logger.warn('order cancelled', { orderId });
  }
}

test('cancelling an order logs a warning', async () => {
  const logs = captureLogs(Logger);
  const module = await Test.createTestingModule({ providers: [OrdersService] }).compile();

  module.get(OrdersService).cancel(17);

  expect(logs).toHaveLogged({ level: 'warn', logger: 'OrdersService', fields: { orderId: 17 } });
});
