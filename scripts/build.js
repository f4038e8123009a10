require('./lib/build').build();
