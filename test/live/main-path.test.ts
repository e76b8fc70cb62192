import { mainPath } from '../main-path-cases.ts';
import { startRealAppServer } from './support/app-server.ts';
import { describeLive } from './support/describe-live.ts';
import { connectLetta } from './support/letta-model.ts';

describeLive(
  'the main job on the real PDS, AppView and Letta',
  ['bluesky', 'letta'],
  ({ bluesky, letta }) => {
    mainPath(bluesky, (model) => connectLetta(letta, model));
  },
);

describeLive(
  "the main job on the real PDS, AppView and Letta's App Server",
  ['bluesky', 'appServer'],
  ({ bluesky, appServer }) => {
    mainPath(bluesky, (model) => startRealAppServer(appServer, model));
  },
);
