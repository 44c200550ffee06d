using ActorGeo.Cli;
using ActorGeo.ToyHost;

return await CommandLine.Run(args, new WaitingCatalog());
