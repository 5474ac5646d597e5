package org.holostim.controller.cli;

import java.nio.file.Path;
import java.time.Duration;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.internal.resume.Run;
import org.holostim.controller.mqtt.Broker;
import org.holostim.controller.mqtt.Client;
import org.holostim.controller.mqtt.ScriptSender;
import org.holostim.controller.protocol.Topics;
import org.holostim.controller.script.Script;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "send", description = "Send a script's commands in turn, keep the lease alive, and print the replies.")
final class SendCommand extends Subcommand {
    @Option(
            names = "--wait-s",
            paramLabel = "S",
            description = "How long to wait for a broker and controller that are still starting. Default: 20.")
    private int waitSeconds = 20;

    @Parameters(paramLabel = "SCRIPT", description = "One JSON command a line.")
    private Path script = Path.of("");

    @Option(names = "--resume", description = "Go on at the next trial of a run that was interrupted, and repeat none.")
    private boolean resume;

    @Option(names = "--restart", description = "Begin again, although an earlier run was interrupted.")
    private boolean restart;

    @Mixin
    private RigOption rig = new RigOption();

    @Mixin
    private BrokerOptions broker = new BrokerOptions();

    @Override
    public Integer call() throws InterruptedException {
        if (resume && restart) {
            throw wrongUsage("give --resume or --restart, not both");
        }
        Broker address = broker.resolve(spec(), BrokerOptions.DEFAULT_ADDRESS);
        RigFile described = rig.read();
        var run = new Run(
                script,
                Script.read(script, described, this::note),
                resume ? Run.Start.RESUME : restart ? Run.Start.RESTART : Run.Start.PLAIN,
                this::note);
        try (var client = Client.toController(
                address, new Topics(described.rig().name()), Duration.ofSeconds(waitSeconds), run.listener())) {
            // Whoever presses Ctrl-C wants the light off now, not when the lease lapses.
            var onSignal = new Thread(client::stop);
            Runtime.getRuntime().addShutdownHook(onSignal);
            try {
                return ScriptSender.send(run, client, out()::println) ? 0 : 1;
            } finally {
                Hooks.remove(onSignal);
            }
        }
    }
}
