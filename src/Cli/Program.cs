using ActorGeo.Analyses;
using ActorGeo.Cli;

return await CommandLine.Run(args, new AnalysisCatalog());
