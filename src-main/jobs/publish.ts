import type { JobHandler } from '../../src-core/api/jobs';
import { withDriver } from './publish-driver';
import { Publishing, watched } from '../pipeline/publish/publishing';
import { survey, type Survey } from '../pipeline/publish/survey';
import { narrowed } from '../pipeline/publish/chosen-types';

export const planPublish: JobHandler<'planPublish'> = (request, context) =>
  withDriver(request.address, async (driver) => {
    const wanted = narrowed(driver.plan(request.project), request.typeNames);
    const work = (): Promise<Survey> => survey(driver, wanted, request, { counts: true });
    return (await watched(driver, () => context.progress(0), work)).plan;
  });

export const publish: JobHandler<'publish'> = (order, context) =>
  withDriver(order.address, (driver) => new Publishing(driver, order, context).run());
