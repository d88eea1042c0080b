package db

import "context"

// GroupsOf returns the names of the user's groups, sorted.
func (q *Queries) GroupsOf(ctx context.Context, userID string) ([]string, error) {
	return all(ctx, q.read, scalar[string], `SELECT group_name FROM memberships WHERE user_id = $1 ORDER BY group_name`, userID)
}

// JoinGroup makes the user a member, creating the group if it is new.
func (q *Queries) JoinGroup(ctx context.Context, userID, group string) error {
	if err := q.exec(ctx, `INSERT INTO user_groups (name) VALUES ($1) ON CONFLICT DO NOTHING`, group); err != nil {
		return err
	}
	return q.exec(ctx, `INSERT INTO memberships (user_id, group_name) VALUES ($1, $2) ON CONFLICT DO NOTHING`, userID, group)
}
