# Untested: no check builds this image. From the repository's root:
#   docker build -f deploy/Dockerfile -t latchkey .
#   docker run --name latchkey -p 8080:8080 -v latchkey:/data latchkey
FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -ldflags='-s -w' -o /latchkey . && mkdir -m 700 /data /empty

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /latchkey /latchkey
COPY --from=build --chown=65532:65532 /data /data
COPY --from=build --chown=65532:65532 /empty /tmp
USER 65532:65532
ENV LATCHKEY_LISTEN=:8080 LATCHKEY_DATA_DIR=/data
# The name that other containers reach this one by. Printed proxy configurations use it.
ENV LATCHKEY_INTERNAL_HOST=latchkey
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["/latchkey"]
