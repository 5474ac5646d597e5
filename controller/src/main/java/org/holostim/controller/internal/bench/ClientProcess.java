package org.holostim.controller.internal.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.time.Instant;
import org.holostim.controller.mqtt.Broker;
import org.holostim.controller.mqtt.Client;
import org.holostim.controller.protocol.Topics;

/**
 * The program behind a {@link DistantClient}. Each line of its input is a command or {@link #STOP}, and each line of its output
 * has when one was published, how long its answer took, and that answer.
 */
public final class ClientProcess {
    static final String STOP = "stop";
    static final String READY = "ready";

    private ClientProcess() {}

    /** Takes the port of a broker on loopback, and the rig's name. */
    public static void main(String[] arguments) throws IOException {
        Broker broker = Broker.loopback(Integer.parseInt(arguments[0]));
        var out = new PrintStream(System.out, true, UTF_8);
        var in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        try (var client = new Client(broker, new Topics(arguments[1]));
                var stopper = new Client(broker, new Topics(arguments[1]))) {
            out.println(READY);
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                int space = line.indexOf(' ');
                String id = line.substring(0, space);
                String payload = line.substring(space + 1);
                Instant sent = Instant.now();
                long sentNanos = System.nanoTime();
                if (payload.equals(STOP)) {
                    stopper.stop();
                    out.println(id + " " + sent + " 0 {}");
                } else {
                    var _ = client.send(id, payload).thenAccept(reply -> {
                        long tripNanos = System.nanoTime() - sentNanos;
                        out.println(id + " " + sent + " " + tripNanos + " " + reply);
                    });
                }
            }
        }
        // Paho leaves threads behind.
        System.exit(0);
    }
}
