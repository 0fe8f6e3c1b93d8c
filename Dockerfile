# BUILD_IMAGE needs Maven and a JDK; RUNTIME_IMAGE needs bash and Java. Both are Java 17 or later.
ARG BUILD_IMAGE=docker.io/library/maven:3.9-eclipse-temurin-17
ARG RUNTIME_IMAGE=docker.io/library/eclipse-temurin:17-jre

FROM ${BUILD_IMAGE} AS build
WORKDIR /src
COPY . .
RUN mvn -B -q -Dmaven.test.skip=true -pl app -am package

FROM ${RUNTIME_IMAGE}
COPY --from=build /src/forefetch /src/app/target/forefetch.jar /src/LICENSE /opt/forefetch/
RUN chmod -R a+rX /opt/forefetch \
    && ln -s /opt/forefetch/forefetch /usr/local/bin/forefetch \
    && echo 'forefetch:x:10001:10001:Forefetch:/var/lib/forefetch:/sbin/nologin' >> /etc/passwd \
    && echo 'forefetch:x:10001:' >> /etc/group \
    && install -d -o 10001 -g 10001 -m 750 /var/lib/forefetch
# The launcher archives the classes at the first "serve", which the proxy's user could not.
RUN forefetch serve --help >/dev/null

# Variables win over a settings file, so change these three with -e.
ENV FOREFETCH_LISTEN=0.0.0.0:3128 \
    FOREFETCH_ADMIN_LISTEN=0.0.0.0:9128 \
    FOREFETCH_DATA_DIR=/var/lib/forefetch

# A number, so that Kubernetes can verify runAsNonRoot.
USER 10001:10001
WORKDIR /var/lib/forefetch
VOLUME /var/lib/forefetch
EXPOSE 3128 9128

# Plain bash: a JRE image may have no curl, and a second JVM is too heavy to start this often.
HEALTHCHECK --interval=15s --timeout=5s --start-period=30s CMD ["bash", "-c", \
    "exec 3<>/dev/tcp/127.0.0.1/${FOREFETCH_ADMIN_LISTEN##*:} && printf 'GET /readyz HTTP/1.0\\r\\n\\r\\n' >&3 && read -r _ status _ <&3 && [ \"$status\" = 200 ]"]

ENTRYPOINT ["forefetch"]
CMD ["serve"]
