package org.holostim.controller.mqtt;

import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;

/**
 * Where a broker is, and how to get in.
 *
 * @param caFile PEM certificates to trust in place of the JDK's own
 */
public record Broker(String host, int port, boolean tls, Optional<Login> login, Optional<Path> caFile) {
    private static final int PLAIN_PORT = 1883;
    private static final int TLS_PORT = 8883;

    /** Throws an IllegalArgumentException whose message never repeats the URL, which might hold a password */
    public static Broker parse(String url, Optional<Login> login, Optional<Path> caFile) {
        if (url.contains("@")) {
            throw new IllegalArgumentException(
                    "a URL must not hold a user or password, where others could see it; use --user with --password-file");
        }
        String wanted = "the address must look like mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS";
        URI uri;
        try {
            uri = new URI(url.contains("://") ? url : "mqtt://" + url);
        } catch (URISyntaxException e) {
            throw new IllegalArgumentException(wanted, e);
        }
        boolean tls = switch (String.valueOf(uri.getScheme()).toLowerCase(Locale.ROOT)) {
            case "mqtt", "tcp" -> false;
            case "mqtts", "ssl", "tls" -> true;
            default -> throw new IllegalArgumentException(wanted);
        };
        if (uri.getHost() == null || uri.getPort() > 65_535) {
            throw new IllegalArgumentException(wanted);
        }
        if (caFile.isPresent() && !tls) {
            throw new IllegalArgumentException("--ca-file needs an mqtts:// address");
        }
        return new Broker(
                uri.getHost(), uri.getPort() >= 0 ? uri.getPort() : tls ? TLS_PORT : PLAIN_PORT, tls, login, caFile);
    }

    public static Broker loopback(int port) {
        return new Broker("127.0.0.1", port, false, Optional.empty(), Optional.empty());
    }

    public String url() {
        return (tls ? "mqtts://" : "mqtt://") + host + ":" + port;
    }
}
