package org.holostim.twin.product;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Stands between clients and a broker on loopback. The first time that a label ends in "cut before", the connection breaks
 * and the command is lost. With "cut after", the command gets through and its reply is lost.
 */
final class Cutter implements AutoCloseable {
    private static final Pattern CUT = Pattern.compile("\\w+ cut (before|after)");

    private final ServerSocket door = new ServerSocket(0, 8, InetAddress.getLoopbackAddress());
    private final Set<String> done = ConcurrentHashMap.newKeySet();

    Cutter(int brokerPort) throws IOException {
        Thread.startVirtualThread(() -> {
            try {
                while (true) {
                    Socket client = door.accept();
                    var broker = new Socket(InetAddress.getLoopbackAddress(), brokerPort);
                    var muted = new AtomicBoolean();
                    Thread.startVirtualThread(() -> carry(client, broker, text -> passes(text, muted)));
                    Thread.startVirtualThread(
                            () -> carry(broker, client, text -> !(muted.get() && text.contains("energy_mj"))));
                }
            } catch (IOException _) {
                // The door has been closed.
            }
        });
    }

    int port() {
        return door.getLocalPort();
    }

    int cuts() {
        return done.size();
    }

    private boolean passes(String text, AtomicBoolean muted) {
        Matcher cut = CUT.matcher(text);
        if (!cut.find() || !done.add(cut.group())) {
            return true;
        }
        muted.set(true);
        return cut.group(1).equals("after");
    }

    private static void carry(Socket from, Socket to, Predicate<String> passes) {
        try (from;
                to) {
            to.setTcpNoDelay(true);
            byte[] bytes = new byte[1 << 16];
            for (int count = from.getInputStream().read(bytes);
                    count > 0 && passes.test(new String(bytes, 0, count, ISO_8859_1));
                    count = from.getInputStream().read(bytes)) {
                to.getOutputStream().write(bytes, 0, count);
            }
        } catch (IOException _) {
            // The other direction has closed both.
        }
    }

    @Override
    public void close() throws IOException {
        door.close();
    }
}
