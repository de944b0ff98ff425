// A shard in miniature: uploads the harbor, asks for a batch, and walks a guard past a gate.
//
//	client/examples/go/build build/go
//	build/go/shard client/examples/harbor.map [HOST:PORT]
package main

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"time"

	"google.golang.org/genproto/googleapis/rpc/code"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "waypost/v1"
)

const (
	graph      = "example/go"
	chunkBytes = 1 << 20
	timeout    = 30 * time.Second
)

var (
	barracks  = &pb.Point{X: 3, Y: 2}
	warehouse = &pb.Point{X: 68, Y: 20} // Behind the gate.
	island    = &pb.Point{X: 38, Y: 18}
	gate      = &pb.Door{Name: "gate", Cells: []*pb.Rectangle{{X: 66, Y: 11, Width: 2}}}
)

func at(spot *pb.Point) *pb.Location {
	return &pb.Location{Place: &pb.Location_Position{Position: spot}}
}

// describe gives a path's cost. Having no path is an outcome, not an error.
func describe(reply *pb.PathReply) string {
	if reply.GetOutcome() == pb.Outcome_OUTCOME_FOUND {
		return fmt.Sprintf("cost %.2f", reply.GetCost())
	}
	return reply.GetOutcome().String()
}

// ignoreEOF drops the error that only says that a stream has ended. If it failed, Recv says why.
func ignoreEOF(err error) error {
	if err == io.EOF {
		return nil
	}
	return err
}

func upload(ctx context.Context, graphs pb.GraphServiceClient, file string) error {
	data, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	chunk := func(chunk *pb.FileChunk) *pb.UploadGraphRequest {
		return &pb.UploadGraphRequest{Item: &pb.UploadGraphRequest_Chunk{Chunk: chunk}}
	}
	requests := []*pb.UploadGraphRequest{
		{Item: &pb.UploadGraphRequest_Header{Header: &pb.UploadHeader{Name: graph}}},
		chunk(&pb.FileChunk{FileName: filepath.Base(file)}),
	}
	for ; len(data) > chunkBytes; data = data[chunkBytes:] {
		requests = append(requests, chunk(&pb.FileChunk{Data: data[:chunkBytes]}))
	}
	requests = append(requests, chunk(&pb.FileChunk{Data: data}))

	stream, err := graphs.UploadGraph(ctx)
	if err != nil {
		return err
	}
	for _, request := range requests {
		if err := ignoreEOF(stream.Send(request)); err != nil {
			return err
		}
	}
	info, err := stream.CloseAndRecv()
	if err != nil {
		return err
	}
	fmt.Printf("Uploaded %s: %d open cells\n", info.Name, info.NodeCount)
	return nil
}

func edit(ctx context.Context, graphs pb.GraphServiceClient, change *pb.Edit) error {
	// With a key, the same request could be sent again after a lost reply.
	key := make([]byte, 16)
	if _, err := rand.Read(key); err != nil {
		return err
	}
	_, err := graphs.EditGraph(ctx, &pb.EditGraphRequest{
		Name: graph, Edits: []*pb.Edit{change}, IdempotencyKey: hex.EncodeToString(key),
	})
	return err
}

func askBatch(ctx context.Context, paths pb.PathServiceClient) error {
	trips := []struct {
		name      string
		goal      *pb.Point
		abilities pb.Ability
	}{
		{"Walking to the warehouse", warehouse, pb.Ability_ABILITY_NONE},
		{"Swimming to the warehouse", warehouse, pb.Ability_ABILITY_SWIM},
		{"Walking to the island", island, pb.Ability_ABILITY_NONE},
	}
	batch := &pb.PathBatch{}
	for _, trip := range trips {
		batch.Queries = append(batch.Queries, &pb.PathQuery{
			Graph: graph, Start: at(barracks), Goals: []*pb.Location{at(trip.goal)},
			Agent: &pb.Agent{Abilities: uint32(trip.abilities)},
		})
	}
	reply, err := paths.FindPaths(ctx, batch)
	if err != nil {
		return err
	}
	for i, result := range reply.Results {
		// One query of a batch can fail alone.
		if refusal := result.GetError(); refusal != nil {
			return errors.New(refusal.Message)
		}
		fmt.Printf("%s: %s\n", trips[i].name, describe(result.GetReply()))
	}
	return nil
}

// A guard is one agent on a plan stream. A real shard puts many on one, each with its own AgentId.
type guard struct {
	stream  pb.PlanService_StreamPlansClient
	updates []*pb.PlanUpdate // Received, but not yet followed.
	route   []*pb.PathPoint
	spot    *pb.Point
	steps   int
}

func startGuard(ctx context.Context, plans pb.PlanServiceClient) (*guard, error) {
	stream, err := plans.StreamPlans(ctx)
	if err != nil {
		return nil, err
	}
	g := &guard{stream: stream, spot: barracks}
	return g, g.send(&pb.PlanCommand{Command: &pb.PlanCommand_Start{Start: &pb.PlanSpec{
		Graph: graph, Start: at(g.spot), Goal: at(warehouse),
		Shape: pb.PathShape_PATH_SHAPE_EVERY_NODE,
	}}})
}

func (g *guard) send(command *pb.PlanCommand) error {
	command.AgentId = 1
	return ignoreEOF(g.stream.Send(&pb.PlanRequest{Commands: []*pb.PlanCommand{command}}))
}

// awaitRoute follows the next update. It returns io.EOF when no more will come.
func (g *guard) awaitRoute() error {
	for len(g.updates) == 0 {
		reply, err := g.stream.Recv()
		if err != nil {
			return err
		}
		g.updates = reply.Updates
	}
	update := g.updates[0]
	g.updates = g.updates[1:]
	if refusal := update.GetError(); refusal != nil {
		return errors.New(refusal.Message)
	}
	fmt.Printf("%s: %s\n", update.Reason, describe(update.GetReply()))
	g.route = update.GetReply().GetPoints()
	if len(g.route) > 0 {
		g.route = g.route[1:] // The first point is where the guard last said it was.
	}
	return nil
}

// walk reports each step. The server answers a move only if it leaves the route.
func (g *guard) walk() error {
	for _, next := range g.route {
		g.spot = &pb.Point{X: next.X, Y: next.Y}
		g.steps++
		move := &pb.PlanCommand_Move{Move: at(g.spot)}
		if err := g.send(&pb.PlanCommand{Command: move}); err != nil {
			return err
		}
	}
	g.route = nil
	return nil
}

// finish closes the stream, and takes any updates that were still due.
func (g *guard) finish() error {
	err := g.stream.CloseSend()
	for err == nil {
		err = g.awaitRoute()
	}
	return ignoreEOF(err)
}

func walkPastGate(ctx context.Context, graphs pb.GraphServiceClient,
	plans pb.PlanServiceClient) error {
	if err := edit(ctx, graphs, &pb.Edit{Change: &pb.Edit_PutDoor{PutDoor: gate}}); err != nil {
		return err
	}
	g, err := startGuard(ctx, plans)
	if err != nil {
		return err
	}
	if err := g.awaitRoute(); err != nil {
		return err
	}
	for _, change := range []*pb.Edit{
		{Change: &pb.Edit_ShutDoor{ShutDoor: gate.Name}},
		{Change: &pb.Edit_OpenDoor{OpenDoor: gate.Name}},
	} {
		if err := edit(ctx, graphs, change); err != nil {
			return err
		}
		if err := g.awaitRoute(); err != nil {
			return err
		}
	}
	if err := g.walk(); err != nil {
		return err
	}
	if err := g.finish(); err != nil {
		return err
	}
	fmt.Printf("The guard reached %g,%g in %d steps\n", g.spot.X, g.spot.Y, g.steps)
	return nil
}

func run(mapFile, address string) error {
	// Debian's gRPC is older than grpc.NewClient and the package credentials/insecure.
	conn, err := grpc.Dial(address, grpc.WithInsecure())
	if err != nil {
		return err
	}
	defer conn.Close()
	// A real shard gives each call its own timeout, and none to a stream that lasts the game.
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()

	graphs := pb.NewGraphServiceClient(conn)
	if err := upload(ctx, graphs, mapFile); err != nil {
		return err
	}
	if err := askBatch(ctx, pb.NewPathServiceClient(conn)); err != nil {
		return err
	}
	if err := walkPastGate(ctx, graphs, pb.NewPlanServiceClient(conn)); err != nil {
		return err
	}
	_, err = graphs.DeleteGraph(ctx, &pb.DeleteGraphRequest{Name: graph})
	return err
}

func main() {
	log.SetFlags(0)
	if len(os.Args) < 2 || len(os.Args) > 3 {
		log.Print("usage: shard client/examples/harbor.map [HOST:PORT]")
		os.Exit(2)
	}
	address := "127.0.0.1:7420"
	if len(os.Args) == 3 {
		address = os.Args[2]
	}
	err := run(os.Args[1], address)
	switch failure, fromCall := status.FromError(err); {
	case err == nil:
	case !fromCall:
		log.Fatal(err)
	case failure.Code() == codes.Unavailable:
		log.Fatalf("No server answers at %s; start waypost-server there", address)
	default:
		log.Fatalf("%s: %s", code.Code(failure.Code()), failure.Message())
	}
}
