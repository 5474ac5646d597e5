package org.holostim.controller.cli;

import java.nio.file.Path;
import org.holostim.controller.mqtt.Broker;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.Server;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "serve", description = "Run the controller until it is told to end.")
final class ServeCommand extends Subcommand {
    @Mixin
    private RigOption rig = new RigOption();

    @Mixin
    private BrokerOptions broker = new BrokerOptions();

    @Option(
            names = "--listen",
            paramLabel = "HOST:PORT",
            description = "Where the embedded broker listens. Default: " + BrokerOptions.DEFAULT_ADDRESS + ".")
    private @Nullable String listen;

    @Option(names = "--journal", paramLabel = "DIR", description = "The journal's folder. Default: journal.")
    private Path journal = Path.of("journal");

    @Option(names = "--backend", paramLabel = "B", description = "auto (the faster), cpu or tornado.")
    private Backend backend = Backend.AUTO;

    @Override
    public Integer call() throws InterruptedException {
        boolean embedded = broker.url == null;
        if (listen != null && !embedded) {
            throw wrongUsage("give either --listen or --broker, not both");
        }
        Broker address = broker.resolve(spec(), listen == null ? BrokerOptions.DEFAULT_ADDRESS : listen);
        if (embedded && address.tls()) {
            throw wrongUsage("the embedded broker has no TLS; use an external one with --broker");
        }
        try (var server = new Server(new Server.Options(rig.read(), journal, address, embedded, backend, true))) {
            Thread.setDefaultUncaughtExceptionHandler(server::uncaught);
            var onSignal = new Thread(() -> end(server));
            Runtime.getRuntime().addShutdownHook(onSignal);
            try {
                server.start();
                Throwable crash = server.awaitCrash();
                throw new Problem("the light is off, and the controller cannot go on: " + crash, crash);
            } finally {
                Hooks.remove(onSignal);
            }
        }
    }

    /** A signal is the normal way to end, so it gives status 0 in place of the JVM's 128 plus its number. */
    private static void end(Server server) {
        server.close();
        Runtime.getRuntime().halt(0);
    }
}
