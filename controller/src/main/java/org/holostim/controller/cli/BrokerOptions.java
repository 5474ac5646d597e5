package org.holostim.controller.cli;

import java.nio.file.Path;
import java.util.Optional;
import org.holostim.controller.files.TextFile;
import org.holostim.controller.mqtt.Broker;
import org.holostim.controller.mqtt.Login;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** The flags that say where a broker is and how to get in. A password is never a flag, which other users could see. */
public final class BrokerOptions {
    public static final String DEFAULT_ADDRESS = "127.0.0.1:1883";

    private static final String PASSWORD_VARIABLE = "HOLOSTIM_MQTT_PASSWORD";

    @Option(
            names = "--broker",
            paramLabel = "URL",
            description = "The broker: mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS.")
    @Nullable
    String url;

    @Option(
            names = "--user",
            paramLabel = "NAME",
            description = "The MQTT user. Its password comes from --password-file or " + PASSWORD_VARIABLE + ".")
    private @Nullable String user;

    @Option(names = "--password-file", paramLabel = "FILE", description = "A file whose first line is the password.")
    private @Nullable Path passwordFile;

    @Option(
            names = "--ca-file",
            paramLabel = "FILE",
            description = "PEM certificates to trust for TLS. Default: the JDK's.")
    private @Nullable Path caFile;

    public boolean isGiven() {
        return url != null;
    }

    /** Takes the address to use without {@code --broker}. */
    public Broker resolve(CommandSpec spec, String otherwise) {
        try {
            return Broker.parse(url == null ? otherwise : url, login(), Optional.ofNullable(caFile));
        } catch (IllegalArgumentException e) {
            throw new ParameterException(spec.commandLine(), e.getMessage(), e);
        }
    }

    private Optional<Login> login() {
        if (user == null) {
            if (passwordFile != null) {
                throw new IllegalArgumentException("--password-file needs --user");
            }
            return Optional.empty();
        }
        String password = passwordFile == null
                ? System.getenv(PASSWORD_VARIABLE)
                : TextFile.read(passwordFile, 1).lines().findFirst().orElse("");
        if (password == null || password.isEmpty()) {
            throw new IllegalArgumentException("--user needs a password, in --password-file or " + PASSWORD_VARIABLE);
        }
        return Optional.of(new Login(user, password));
    }
}
