package org.holostim.controller.cli;

import java.io.PrintStream;
import java.nio.file.Path;
import java.util.Optional;
import org.holostim.controller.files.RigFile;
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
        // Reading the whole file reports any mistake in it again, and opening the boards any warning.
        Optional.ofNullable(rig.file())
                .ifPresent(file -> DarkCommand.darken(RigFile.readLightOutputs(file, _ -> {}), _ -> {}));
        boolean embedded = broker.url == null;
        if (listen != null && !embedded) {
            throw wrongUsage("give either --listen or --broker, not both");
        }
        Broker address = broker.resolve(spec(), listen == null ? BrokerOptions.DEFAULT_ADDRESS : listen);
        if (embedded && address.tls()) {
            throw wrongUsage("the embedded broker has no TLS; use an external one with --broker");
        }
        PrintStream err = System.err;
        try (var console = new PatientConsole(err)) {
            System.setErr(new PrintStream(console, true, err.charset()));
            return serve(new Server.Options(rig.read(), journal, address, embedded, backend, true), console);
        } finally {
            System.setErr(err);
        }
    }

    private static Integer serve(Server.Options options, PatientConsole console) throws InterruptedException {
        try (var server = new Server(options)) {
            Thread.setDefaultUncaughtExceptionHandler(server::uncaught);
            var onSignal = new Thread(() -> end(server, console));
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
    private static void end(Server server, PatientConsole console) {
        server.close();
        console.close();
        Runtime.getRuntime().halt(0);
    }
}
