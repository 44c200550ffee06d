# One image for seeds, nodes and the client: docker build -t actorgeo .
FROM ubuntu:26.04 AS build
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates dotnet-sdk-10.0
WORKDIR /source
COPY global.json Directory.Build.props Directory.Packages.props .editorconfig LICENSE THIRD-PARTY-NOTICES.md ./
COPY licenses licenses
COPY src src
RUN dotnet publish src/Cli -c Release -o /app --self-contained false -p:PublishReadyToRun=true \
    -r "linux-$([ "$(uname -m)" = aarch64 ] && echo arm64 || echo x64)"

FROM ubuntu:26.04
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates aspnetcore-runtime-10.0 \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /app /app
ENV HOME=/tmp DOTNET_EnableDiagnostics=0
USER 1654:1654
ENTRYPOINT ["dotnet", "/app/actorgeo.dll"]
