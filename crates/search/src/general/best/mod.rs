mod jump;
mod neighbourhoods;
