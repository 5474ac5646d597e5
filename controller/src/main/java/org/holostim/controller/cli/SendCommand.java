package org.holostim.controller.cli;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.holostim.controller.files.Script;
import org.holostim.controller.mqtt.Broker;
import org.holostim.controller.mqtt.Client;
import org.holostim.controller.mqtt.ScriptSender;
import org.holostim.controller.protocol.Topics;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "send", description = "Send a script's commands in turn, keep the lease alive, and print the replies.")
final class SendCommand extends Subcommand {
    /** Enough for a controller that has just been started to warm up. */
    private static final Duration PATIENCE = Duration.ofSeconds(15);

    @Parameters(paramLabel = "SCRIPT", description = "One JSON command a line.")
    private Path script = Path.of("");

    @Mixin
    private RigOption rig = new RigOption();

    @Mixin
    private BrokerOptions broker = new BrokerOptions();

    @Override
    public Integer call() throws InterruptedException {
        Broker address = broker.resolve(spec(), BrokerOptions.DEFAULT_ADDRESS);
        List<Script.Action> actions = Script.read(script);
        try (var client = new Client(address, new Topics(rig.read().rig().name()))) {
            client.awaitController(PATIENCE);
            // Whoever presses Ctrl-C wants the light off now, not when the lease lapses.
            var onSignal = new Thread(client::stop);
            Runtime.getRuntime().addShutdownHook(onSignal);
            try {
                return ScriptSender.send(actions, client, out()::println) ? 0 : 1;
            } finally {
                Hooks.remove(onSignal);
            }
        }
    }
}
